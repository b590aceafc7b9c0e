<?xml version="1.0" encoding="utf-8"?>
<!-- The types of urn:gaugectl:types that an MES uses. They build on other models, which the PLCs' NodeSet does without. -->
<UANodeSet xmlns="http://opcfoundation.org/UA/2011/03/UANodeSet.xsd" xmlns:uax="http://opcfoundation.org/UA/2008/02/Types.xsd">
  <NamespaceUris>
    <Uri>urn:gaugectl:types</Uri>
    <Uri>http://opcfoundation.org/UA/DI/</Uri>
    <Uri>http://opcfoundation.org/UA/Machinery/</Uri>
    <Uri>http://opcfoundation.org/UA/Machinery/Result/</Uri>
  </NamespaceUris>
  <Models>
    <Model ModelUri="urn:gaugectl:types" Version="1.0.0" PublicationDate="2026-12-20T00:00:00Z">
      <RequiredModel ModelUri="http://opcfoundation.org/UA/" Version="1.04" PublicationDate="2019-05-01T00:00:00Z" />
      <RequiredModel ModelUri="http://opcfoundation.org/UA/DI/" Version="1.04.0" PublicationDate="2022-11-03T00:00:00Z" />
      <RequiredModel ModelUri="http://opcfoundation.org/UA/Machinery/" Version="1.03.0" PublicationDate="2023-08-01T00:00:00Z" />
      <RequiredModel ModelUri="http://opcfoundation.org/UA/Machinery/Result/" Version="1.00.0" PublicationDate="2023-01-01T00:00:00Z" />
    </Model>
  </Models>
  <Aliases>
    <Alias Alias="Boolean">i=1</Alias>
    <Alias Alias="Int32">i=6</Alias>
    <Alias Alias="UInt64">i=9</Alias>
    <Alias Alias="Double">i=11</Alias>
    <Alias Alias="String">i=12</Alias>
    <Alias Alias="Argument">i=296</Alias>
    <Alias Alias="HasModellingRule">i=37</Alias>
    <Alias Alias="HasEncoding">i=38</Alias>
    <Alias Alias="HasTypeDefinition">i=40</Alias>
    <Alias Alias="GeneratesEvent">i=41</Alias>
    <Alias Alias="HasSubtype">i=45</Alias>
    <Alias Alias="HasProperty">i=46</Alias>
    <Alias Alias="HasComponent">i=47</Alias>
    <Alias Alias="HasAddIn">i=17604</Alias>
  </Aliases>

  <!-- StationType -->
  <UAObjectType NodeId="ns=1;s=StationType" BrowseName="1:StationType">
    <DisplayName>StationType</DisplayName>
    <Description>The controller with its units and meters, as one machine</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=58</Reference>
      <Reference ReferenceType="GeneratesEvent">ns=1;s=RunResultEventType</Reference>
    </References>
  </UAObjectType>
  <UAObject NodeId="ns=1;s=StationType.Identification" BrowseName="2:Identification" ParentNodeId="ns=1;s=StationType">
    <DisplayName>Identification</DisplayName>
    <References>
      <Reference ReferenceType="HasAddIn" IsForward="false">ns=1;s=StationType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=3;i=1012</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=StationType.Components" BrowseName="3:Components" ParentNodeId="ns=1;s=StationType">
    <DisplayName>Components</DisplayName>
    <Description>The units and meters</Description>
    <References>
      <Reference ReferenceType="HasAddIn" IsForward="false">ns=1;s=StationType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=3;i=1006</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=StationType.MachineryBuildingBlocks" BrowseName="3:MachineryBuildingBlocks" ParentNodeId="ns=1;s=StationType">
    <DisplayName>MachineryBuildingBlocks</DisplayName>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=StationType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=61</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=StationType.MachineryBuildingBlocks.MachineryItemState" BrowseName="3:MachineryItemState" ParentNodeId="ns=1;s=StationType.MachineryBuildingBlocks">
    <DisplayName>MachineryItemState</DisplayName>
    <Description>Executing during a run; OutOfService while no recipe is ready</Description>
    <References>
      <Reference ReferenceType="HasAddIn" IsForward="false">ns=1;s=StationType.MachineryBuildingBlocks</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=3;i=1002</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=StationType.ResultManagement" BrowseName="4:ResultManagement" ParentNodeId="ns=1;s=StationType">
    <DisplayName>ResultManagement</DisplayName>
    <Description>The stored results, by OPC 40001-101</Description>
    <References>
      <Reference ReferenceType="HasAddIn" IsForward="false">ns=1;s=StationType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=4;i=1004</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAMethod NodeId="ns=1;s=StationType.GetResultsAfter" BrowseName="1:GetResultsAfter" ParentNodeId="ns=1;s=StationType">
    <DisplayName>GetResultsAfter</DisplayName>
    <Description>The stored results that follow a sequence number, oldest first, as JSON</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=StationType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=StationType.GetResultsAfter.InputArguments" BrowseName="InputArguments" ParentNodeId="ns=1;s=StationType.GetResultsAfter" DataType="Argument" ValueRank="1" ArrayDimensions="2">
    <DisplayName>InputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=StationType.GetResultsAfter</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Sequence</uax:Name>
              <uax:DataType><uax:Identifier>i=9</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:Description><uax:Text>Reached from the previous call; 0 to start at the beginning</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>MaxResults</uax:Name>
              <uax:DataType><uax:Identifier>i=7</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:Description><uax:Text>The most results to return; 0 for as many as fit</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=StationType.GetResultsAfter.OutputArguments" BrowseName="OutputArguments" ParentNodeId="ns=1;s=StationType.GetResultsAfter" DataType="Argument" ValueRank="1" ArrayDimensions="5">
    <DisplayName>OutputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=StationType.GetResultsAfter</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Results</uax:Name>
              <uax:DataType><uax:Identifier>i=12</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:Description><uax:Text>A JSON array of results</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Reached</uax:Name>
              <uax:DataType><uax:Identifier>i=9</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:Description><uax:Text>The Sequence for the next call</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Missing</uax:Name>
              <uax:DataType><uax:Identifier>i=9</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:Description><uax:Text>How many results after Sequence and up to Reached retention has removed</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>More</uax:Name>
              <uax:DataType><uax:Identifier>i=1</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:Description><uax:Text>Whether there are results after Reached</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>StoreId</uax:Name>
              <uax:DataType><uax:Identifier>i=12</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:Description><uax:Text>Changes when the store is replaced and its numbers start afresh</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>

  <!-- RunResultEventType -->
  <UAObjectType NodeId="ns=1;s=RunResultEventType" BrowseName="1:RunResultEventType">
    <DisplayName>RunResultEventType</DisplayName>
    <Description>A result has been stored</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">ns=4;i=1002</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=RunResultEventType.Sequence" BrowseName="1:Sequence" ParentNodeId="ns=1;s=RunResultEventType" DataType="UInt64">
    <DisplayName>Sequence</DisplayName>
    <Description>Rises by one with each stored result</Description>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=RunResultEventType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>

  <!-- MeasurementDataType -->
  <UADataType NodeId="ns=1;i=5001" BrowseName="1:MeasurementDataType">
    <DisplayName>MeasurementDataType</DisplayName>
    <Description>One element of a result's ResultContent</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=22</Reference>
      <Reference ReferenceType="HasEncoding">ns=1;i=5002</Reference>
    </References>
    <Definition Name="1:MeasurementDataType">
      <Field Name="Name" DataType="String"><Description>The measurement's name in the recipe</Description></Field>
      <Field Name="Unit" DataType="String"><Description>The unit of the value and the limits</Description></Field>
      <Field Name="Value" DataType="Double"><Description>NaN if it was not measured or could not be trusted</Description></Field>
      <Field Name="Min" DataType="Double"><Description>NaN if there is none</Description></Field>
      <Field Name="Max" DataType="Double"><Description>NaN if there is none</Description></Field>
      <Field Name="Nominal" DataType="Double"><Description>NaN if there is none</Description></Field>
      <Field Name="Verdict" DataType="Int32"><Description>0 none, 1 pass, 2 fail, 3 error, 4 aborted</Description></Field>
      <Field Name="Marginal" DataType="Boolean"><Description>Passed, but outside the warning limits</Description></Field>
      <Field Name="Zone" DataType="Int32"><Description>The comparator's zone; -1 if there is none</Description></Field>
      <Field Name="Class" DataType="String"><Description>The recipe's name for the zone</Description></Field>
      <Field Name="Error" DataType="String"><Description>Why there is no value</Description></Field>
    </Definition>
  </UADataType>
  <UAObject NodeId="ns=1;i=5002" BrowseName="Default Binary" SymbolicName="DefaultBinary">
    <DisplayName>Default Binary</DisplayName>
    <References>
      <Reference ReferenceType="HasEncoding" IsForward="false">ns=1;i=5001</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=76</Reference>
    </References>
  </UAObject>
</UANodeSet>
